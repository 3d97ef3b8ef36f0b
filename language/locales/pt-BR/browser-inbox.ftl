ui-view-mine = Minhas
ui-view-mine-empty = Nada atribuído a você
ui-view-mine-advice = Assuma uma conversa em Sem responsável, e ela aparece aqui.
ui-view-unassigned = Sem responsável
ui-view-unassigned-empty = Todas as conversas abertas têm responsável
ui-view-unassigned-advice = As conversas novas ficam aqui até serem atribuídas.
ui-view-all = Todas
ui-view-all-empty = Nenhuma conversa aberta
ui-view-all-advice = Quando um cliente escreve por um canal conectado, a conversa aparece aqui.
ui-view-snoozed = Adiadas
ui-view-snoozed-empty = Nada adiado
ui-view-snoozed-advice = Adie uma conversa, e ela volta na hora marcada ou quando o cliente escrever.
ui-view-done = Concluídas
ui-view-done-empty = Nada concluído ainda
ui-view-done-advice = Conclua a conversa quando não houver mais nada a fazer. Se vier resposta, ela reabre.
ui-thread-done = Concluída
ui-search-threads = Buscar conversas
ui-label-filter = Etiqueta
ui-with-clients = Com clientes
ui-agency-only = Só da agência
ui-threads = Conversas
ui-thread-list = Lista de conversas
ui-views = Visualização
ui-show-more = Mostrar mais
ui-threads-or-more = { $count } conversas ou mais
ui-thread-count =
    { $count ->
        [1] { $count } conversa
       *[other] { $count } conversas
    }
ui-any-label = Qualquer etiqueta
ui-no-thread-matches = Nenhuma conversa encontrada
ui-no-thread-matches-advice = Tente um nome, um número ou uma palavra da mensagem, com qualquer etiqueta.
ui-see-channels = Ver seus canais
ui-write-to-contact = Escrever para um contato
ui-until = Até { $when }
ui-unread =
    { $count ->
        [1] { $count } não lida
       *[other] { $count } não lidas
    }
ui-new-message = Nova mensagem
ui-shortcuts = Atalhos e comandos
ui-next-thread = Próxima conversa
ui-previous-thread = Conversa anterior
ui-shortcut-reply = Responder
ui-shortcut-search = Buscar
ui-notifications = Notificações
ui-inbox-reconnecting = Reconectando. As novas mensagens podem demorar a aparecer.
ui-thread-gone = Esta conversa não está mais aqui
ui-thread-gone-why = Ela foi transferida ou apagada, ou você não tem mais acesso.
ui-choose-thread = Escolha uma conversa
ui-choose-thread-advice = Aperte J e K para percorrer a lista, e ? para ver todos os atalhos.
ui-thread-cannot-open = Não foi possível abrir esta conversa
ui-notifications-unread =
    { $count ->
        [1] Notificações, { $count } não lida
       *[other] Notificações, { $count } não lidas
    }
ui-turn-on-notifications = Ativar notificações neste navegador
ui-nothing-unread = Você já leu tudo.
ui-type-to-narrow = Digite para filtrar a lista
ui-open = Abrir
ui-signed-out = Sua sessão terminou. Recarregue a página para entrar de novo.
ui-no-answer = O servidor não respondeu. Verifique sua conexão e tente de novo.
ui-cancel = Cancelar
ui-nothing-fits = Nada encontrado. { $hint }.
ui-channel-sms = SMS
ui-channel-website = Site
ui-booking-page = Página de agendamento
ui-today = Hoje
ui-yesterday = Ontem
ui-select = Selecionar
ui-select-hint = Cuidar de várias conversas de uma vez
ui-with-selected = Com as conversas selecionadas
ui-mark-done = Concluir
ui-reopen = Reabrir
ui-snooze = Adiar
ui-assign = Atribuir
ui-label-them = Etiquetar
ui-mark-read = Marcar como lida
ui-select-all = Selecionar todas
ui-select-one = Selecionar { $name }
ui-selected-count =
    { $count ->
        [1] { $count } selecionada
       *[other] { $count } selecionadas
    }
ui-me = Eu
ui-nobody = Ninguém
ui-assign-to = Atribuir a
ui-type-colleague = Digite o nome de um colega
ui-add-label = Adicionar etiqueta
ui-type-label = Digite uma etiqueta
ui-threads-done =
    { $count ->
        [1] { $count } conversa concluída.
       *[other] { $count } conversas concluídas.
    }
ui-threads-opened =
    { $count ->
        [1] { $count } conversa reaberta.
       *[other] { $count } conversas reabertas.
    }
ui-threads-snoozed =
    { $count ->
        [1] { $count } conversa adiada.
       *[other] { $count } conversas adiadas.
    }
ui-threads-read =
    { $count ->
        [1] { $count } conversa marcada como lida.
       *[other] { $count } conversas marcadas como lidas.
    }
ui-threads-assigned =
    { $count ->
        [1] { $count } conversa atribuída.
       *[other] { $count } conversas atribuídas.
    }
ui-threads-unassigned =
    { $count ->
        [1] { $count } conversa ficou sem responsável.
       *[other] { $count } conversas ficaram sem responsável.
    }
ui-threads-labelled =
    { $count ->
        [1] { $count } conversa etiquetada.
       *[other] { $count } conversas etiquetadas.
    }
ui-undo = Desfazer
ui-thread = Conversa
ui-back-to-list = Voltar à lista
ui-ask-concierge = Perguntar ao concierge
ui-assistant = Assistente
ui-answering =
    { $count ->
        [1] { $names } está respondendo…
       *[other] { $names } estão respondendo…
    }
ui-snoozed-until = Adiada até { $when }
ui-assigned-to = Atribuída a { $name }
ui-done-button = Concluir
ui-tomorrow = Amanhã
ui-next-week = Semana que vem
ui-was-snoozed = Adiada até { $when }.
ui-pick-date = Escolher data e hora…
ui-date-and-time = Data e hora
ui-time-has-passed = Esse horário já passou. Escolha outro mais tarde.
ui-snooze-until = Adiar até
ui-snooze-hint = Tente 2h, amanhã ou sex 14:00
ui-time-fillers = em, daqui, a, as, de, por, até, na, no, o
ui-marked-done = Conversa concluída.
ui-open-again = A conversa foi reaberta.
ui-remove = Remover
ui-add = Adicionar
ui-labels = Etiquetas
ui-replies-go-to-former = As respostas daqui vão para { $address }, que não é mais o número deste contato.
ui-replies-go-to = As respostas daqui vão para { $address }.
ui-write-to = Escrever para { $who }
ui-waiting-to-send = Aguardando envio
ui-assistant-draft = Rascunho do assistente:
ui-use-draft = Usar
ui-hide = Ocultar
ui-due = envio previsto: { $when }
ui-stop-follow-up = Parar { $name }
ui-messages = Mensagens
ui-translating = Traduzindo…
ui-translation-below = A tradução está abaixo da mensagem.
ui-delivery-sending = Enviando
ui-delivery-sent = Enviada
ui-delivery-delivered = Entregue
ui-delivery-read = Lida
ui-delivery-failed = Não enviada
ui-delivery-unknown = Pode não ter sido enviada
ui-quoted-text = Texto citado
ui-translation = Tradução
ui-private-note = Nota interna
ui-translate-message = Traduzir esta mensagem
ui-send-again = Reenviar
ui-drew-on = Consultou:
ui-mail-from = De { $address }
ui-mail-also-to =
    { $count ->
        [1] Também para { $addresses }, que não vai receber sua resposta
       *[other] Também para { $addresses }, que não vão receber sua resposta
    }
ui-no-subject = Sem assunto
ui-automatic-mail = E-mail automático
ui-sender-unconfirmed-why = Nada comprova que este e-mail veio do endereço indicado.
ui-sender-unconfirmed = Remetente não confirmado
ui-show-layout = Ver no formato original
ui-mail-layout = O e-mail no formato original
ui-mail-pictures = As imagens não aparecem aqui. As que vieram com o e-mail estão acima.
ui-suggestions = Sugestões
ui-reply = Resposta
ui-note = Nota
ui-subject = Assunto
ui-write = Escrever
ui-subject-is = Assunto: { $subject }
ui-mention-unknown =
    { $count ->
        [1] A nota foi salva, mas { $mentions } não avisou ninguém. Digite @ e escolha um colega na lista.
       *[other] A nota foi salva, mas { $mentions } não avisaram ninguém. Digite @ e escolha um colega na lista.
    }
ui-note-placeholder = Só a sua equipe vê. Digite @ para mencionar alguém.
ui-note-no-files = Notas não aceitam arquivos.
ui-reply-by = Responda até { $when }
ui-add-note = Adicionar nota
ui-reply-placeholder = Responda por { $channel } ou digite / para ver os comandos
ui-mail-placeholder = Escreva para { $address }. Ctrl+Enter envia.
ui-reply-too-long = Passou do limite em { $excess }: { $channel } aceita { $most } caracteres.
ui-no-such-command = O comando /{ $name } não existe. Para enviar como texto, comece com um espaço.
ui-files-to-send = Arquivos para enviar
ui-attach = Anexar arquivo
ui-attach-with-note = Anexar arquivo. { $note }
ui-uploading = Carregando { $name }…
ui-file-empty = Não dá para enviar um arquivo vazio.
ui-most-files = Uma mensagem aceita até { $most } arquivos.
ui-files-not-added = Ficou de fora: { $names }. { $why }
ui-remove-file = Remover { $name }
ui-ai-summary = Resumo da IA
ui-close-summary = Fechar o resumo
ui-reading-thread = Lendo a conversa…
ui-write-before-translating = Escreva a resposta primeiro e depois traduza.
ui-translate-reply = Traduzir sua resposta
ui-into-language = Para qual idioma?
ui-translate = Traduzir
ui-translated = Traduzido.
ui-no-saved-replies = Ainda não há respostas prontas. Um administrador pode criá-las em Ajustes.
ui-saved-replies = Respostas prontas
ui-type-reply-name = Digite o nome da resposta
ui-no-templates = Nenhum modelo de mensagem disponível. Eles servem para o WhatsApp depois das 24 horas, e a Meta precisa aprová-los antes.
ui-templates = Modelos de mensagem
ui-type-template-name = Digite o nome do modelo
ui-text-for-gap = Texto para { $gap }
ui-to = Para
ui-to-placeholder = Para: nome, número ou e-mail
ui-contacts = Contatos
ui-add-as-contact = Adicionar aos contatos
ui-no-contact-fits = Nenhum contato encontrado. Digite o número ou o e-mail completo para escrever a alguém novo.
ui-open-contact = Abrir o contato
ui-send-by = Por
ui-template-needed = No { $channel }, a empresa só pode iniciar a conversa com um modelo de mensagem aprovado.
ui-none-approved = Ainda não há nenhum aprovado. Crie um no WhatsApp Manager.
ui-template = Modelo de mensagem
ui-write-note = Escrever uma nota interna
ui-example-note = Ligar de volta
ui-request-payment = Pedir um pagamento
ui-example-payment = 150 Limpeza
ui-book-appointment = Agendar um horário
ui-example-day = sexta
ui-done-or-reopen = Concluir ou reabrir
ui-toggle-label = Adicionar ou remover etiqueta
ui-draft-with-ai = Redigir resposta com IA
ui-draft = Redigir
ui-example-draft = ofereça terça
ui-summarise-with-ai = Resumir com IA
ui-summarise = Resumir
ui-slash-assign = atribuir
ui-slash-snooze = adiar
ui-slash-note = nota
ui-slash-pay = cobrar
ui-slash-book = agendar
ui-slash-done = concluir
ui-slash-label = etiqueta
ui-slash-draft = redigir
ui-slash-summarise = resumir
ui-slash-translate = traduzir
ui-slash-replies = respostas
ui-slash-template = modelo
ui-slash-details = dados
ui-insert-saved-reply = Inserir resposta pronta
ui-send-template = Enviar modelo de mensagem do WhatsApp
ui-choose-template = Escolher um modelo
ui-contact-details = Dados do contato
ui-new-line = Nova linha
ui-leave-message-box = Sair da caixa de mensagem para usar estas teclas
ui-this-list = Esta lista
ui-key-enter = Enter
ui-key-shift-enter = Shift Enter
ui-key-escape = Esc
ui-use-shortcuts = Usar atalhos de uma tecla só
ui-service-length = { $name } ({ $minutes } min)
ui-anyone = Qualquer profissional
ui-asking-calendar = Consultando a agenda…
ui-free-times = Horários livres na semana a partir desse dia:
ui-nothing-free = Não há horário livre nessa semana. Tente mais para a frente.
ui-service = Serviço
ui-with-staff = Com
ui-from-day = A partir de
ui-time-zone = Fuso horário
ui-email = E-mail
ui-email-for-invitation = Para o convite da agenda. Algumas agendas não marcam sem ele.
ui-send-confirmation = Enviar confirmação nesta conversa
ui-book = Agendar
ui-choose-free-time = Escolha um dos horários livres.
ui-requested-for = Solicitado para { $when }. Ainda não está confirmado.
ui-booked-for = Agendado para { $when }.
ui-amount = Valor
ui-currency = Moeda
ui-payment-for = Referente a
ui-customer-sees = O cliente vê isto.
ui-send-link = Enviar o link nesta conversa
ui-make-link = Criar o link
ui-link-made = O link de pagamento foi criado.
ui-move-to-client = Transferir para um cliente
ui-other-threads = Outras conversas
ui-other-threads-empty = Nenhuma em outros canais.
ui-came-from = Origem
ui-notes = Notas
ui-notes-empty = Anote aqui o que a equipe precisa saber.
ui-add-contact-note = Adicionar nota ao contato
ui-deals = Oportunidades
ui-deals-empty = Adicione uma para acompanhar no funil.
ui-add-deal = Adicionar oportunidade
ui-appointments = Agendamentos
ui-appointments-empty = Agende aqui ou digite /agendar.
ui-add-appointment = Adicionar agendamento
ui-payment-links = Links de pagamento
ui-payment-links-empty = Crie um aqui ou digite /cobrar.
ui-add-payment-link = Adicionar link de pagamento
ui-back-to-thread = Voltar à conversa
ui-contact = Contato
ui-edit-contact = Editar o contato
ui-edit-note = Editar a nota de { $when }
ui-edit-appointment = Editar o agendamento de { $when }
ui-edit-named = Editar { $name }
ui-save-again = Salve de novo para manter a sua versão.
ui-delete-sure = Excluir de vez?
ui-delete = Excluir
ui-save = Salvar
ui-someone-changed = Outra pessoa mudou “{ $label }” para “{ $value }”.
ui-someone-emptied = Outra pessoa deixou “{ $label }” em branco.
ui-with-commas = Separe com vírgulas.
ui-appointment-pending = Ainda não confirmado
ui-appointment-booked = Agendado
ui-appointment-attended = Compareceu
ui-appointment-no-show = Faltou
ui-appointment-cancelled = Cancelado
ui-appointment-confirmed = Confirmado pelo cliente
ui-appointment-awaits-deposit = Aguardando o sinal
ui-payment-open = Ainda não pago
ui-payment-paid = Pago
ui-payment-void = Cancelado
ui-payment-not-owed = Nada a pagar: o agendamento foi cancelado
ui-website-chat = Chat do site
ui-website-form = Formulário do site
ui-name = Nome
ui-phone = Telefone
ui-other-phone = Outro telefone
ui-other-phones = Outros telefones
ui-other-email = Outro e-mail
ui-other-language = Outro idioma
ui-other-time-zone = Outro fuso horário
ui-other-name = Outro nome
ui-other-emails = Outros e-mails
ui-other-emails-hint = Mais e-mails, separados por vírgulas.
ui-not-set = Não definido
ui-tags = Tags
ui-do-not-disturb = Não perturbe
ui-automatic-emails = E-mails automáticos
ui-unsubscribed = Pediu para não receber
ui-add-phone-or-email = Informe um telefone ou um e-mail.
ui-agreed-to = Aceitou: { $text }
ui-about-contact = Sobre este contato
ui-no-stage = Sem etapa
ui-deal-title = Título
ui-stage = Etapa
ui-service-with = { $service } com { $staff }
ui-tell-customer = Avisar o cliente
ui-move-appointment = Remarcar
ui-status = Situação
ui-cancelled-hint = “Cancelado” libera o horário na agenda e não pode ser desfeito.
ui-note-for-team = Nota para a equipe
ui-needs-ai = Nenhuma IA está conectada. Um administrador pode configurar uma em Módulos.
ui-needs-payments = Nenhuma forma de cobrança está conectada. Um administrador pode configurar uma em Módulos.
ui-needs-calendar = Nenhuma agenda está conectada. Um administrador pode configurar uma em Módulos.

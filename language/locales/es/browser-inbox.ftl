ui-view-mine = Mías
ui-view-mine-empty = No tienes nada asignado
ui-view-mine-advice = Asígnate una conversación de Sin asignar y aparecerá aquí.
ui-view-unassigned = Sin asignar
ui-view-unassigned-empty = Todas las conversaciones abiertas están asignadas
ui-view-unassigned-advice = Las conversaciones nuevas aparecen aquí hasta que se asignan.
ui-view-all = Todas
ui-view-all-empty = No hay conversaciones abiertas
ui-view-all-advice = Cuando un cliente escribe por un canal conectado, su conversación aparece aquí.
ui-view-snoozed = Pospuestas
ui-view-snoozed-empty = No hay nada pospuesto
ui-view-snoozed-advice = Pospón una conversación y volverá a su hora o cuando escriba el cliente.
ui-view-done = Resueltas
ui-view-done-empty = Aún no hay nada resuelto
ui-view-done-advice = Marca una conversación como resuelta cuando ya no te necesite. Si responden, se reabre.
ui-thread-done = Resuelta
ui-search-threads = Buscar en todo
ui-label-filter = Etiqueta
ui-with-clients = Con clientes
ui-agency-only = Solo la agencia
ui-threads = Conversaciones
ui-thread-list = Lista de conversaciones
ui-views = Vista
ui-show-more = Ver más
ui-threads-or-more = { $count } conversaciones o más
ui-thread-count =
    { $count ->
        [one] { $count } conversación
       *[other] { $count } conversaciones
    }
ui-any-label = Cualquier etiqueta
ui-no-thread-matches = Ninguna conversación coincide
ui-no-thread-matches-advice = Prueba con un nombre, un número o una palabra de un mensaje, con cualquier etiqueta.
ui-see-channels = Ver tus canales
ui-write-to-contact = Escribir a un contacto
ui-until = Hasta: { $when }
ui-unread =
    { $count } sin leer
ui-new-message = Nuevo mensaje
ui-shortcuts = Atajos y comandos
ui-next-thread = Conversación siguiente
ui-previous-thread = Conversación anterior
ui-shortcut-reply = Responder
ui-shortcut-search = Buscar
ui-notifications = Notificaciones
ui-inbox-reconnecting = Reconectando. Los mensajes nuevos pueden tardar en aparecer.
ui-thread-gone = Esta conversación ya no está aquí
ui-thread-gone-why = Se movió, se borró o ya no tienes acceso a ella.
ui-choose-thread = Elige una conversación
ui-choose-thread-advice = Pulsa J y K para recorrer la lista, y ? para ver todos los atajos.
ui-thread-cannot-open = No se puede abrir esta conversación
ui-notifications-unread =
    Notificaciones, { $count } sin leer
ui-turn-on-notifications = Activar las notificaciones en este navegador
ui-nothing-unread = No tienes nada sin leer.
ui-type-to-narrow = Escribe para acotar la lista
ui-open = Abrir
ui-signed-out = Tu sesión se ha cerrado. Recarga la página para volver a iniciarla.
ui-no-answer = El servidor no respondió. Revisa tu conexión y vuelve a intentarlo.
ui-cancel = Cancelar
ui-nothing-fits = Nada coincide. { $hint }.
ui-channel-sms = SMS
ui-channel-website = Sitio web
ui-booking-page = Página de reservas
ui-today = Hoy
ui-yesterday = Ayer
ui-select = Seleccionar
ui-select-hint = Trabajar con varias conversaciones a la vez
ui-with-selected = Con las conversaciones seleccionadas
ui-mark-done = Resolver
ui-reopen = Reabrir
ui-snooze = Posponer
ui-assign = Asignar
ui-label-them = Etiquetar
ui-mark-read = Marcar como leídas
ui-select-all = Seleccionar todas
ui-select-one = Seleccionar a { $name }
ui-selected-count =
    { $count ->
        [one] { $count } seleccionada
       *[other] { $count } seleccionadas
    }
ui-me = Yo
ui-nobody = Nadie
ui-assign-to = Asignar a
ui-type-colleague = Escribe el nombre de alguien del equipo
ui-add-label = Añadir una etiqueta
ui-type-label = Escribe una etiqueta
ui-threads-done =
    { $count ->
        [one] { $count } conversación resuelta.
       *[other] { $count } conversaciones resueltas.
    }
ui-threads-opened =
    { $count ->
        [one] { $count } conversación abierta.
       *[other] { $count } conversaciones abiertas.
    }
ui-threads-snoozed =
    { $count ->
        [one] { $count } conversación pospuesta.
       *[other] { $count } conversaciones pospuestas.
    }
ui-threads-read =
    { $count ->
        [one] { $count } conversación marcada como leída.
       *[other] { $count } conversaciones marcadas como leídas.
    }
ui-threads-assigned =
    { $count ->
        [one] { $count } conversación asignada.
       *[other] { $count } conversaciones asignadas.
    }
ui-threads-unassigned =
    { $count ->
        [one] { $count } conversación quedó sin asignar.
       *[other] { $count } conversaciones quedaron sin asignar.
    }
ui-threads-labelled =
    { $count ->
        [one] { $count } conversación etiquetada.
       *[other] { $count } conversaciones etiquetadas.
    }
ui-undo = Deshacer
ui-thread = Conversación
ui-back-to-list = Volver a la lista
ui-ask-concierge = Preguntar al guía
ui-assistant = Asistente
ui-answering =
    { $count ->
        [one] { $names } está respondiendo…
       *[other] { $names } están respondiendo…
    }
ui-snoozed-until = Pospuesta hasta: { $when }
ui-assigned-to = Asignada a { $name }
ui-done-button = Resolver
ui-tomorrow = Mañana
ui-next-week = La próxima semana
ui-was-snoozed = Pospuesta hasta: { $when }.
ui-pick-date = Elegir fecha y hora…
ui-date-and-time = Fecha y hora
ui-time-has-passed = Esa hora ya pasó. Elige una posterior.
ui-snooze-until = Posponer hasta
ui-snooze-hint = Prueba con 2h, mañana o vie 14:00
ui-time-fillers = en, dentro, de, durante, hasta, el, la, a, las
ui-marked-done = Marcada como resuelta.
ui-open-again = La conversación vuelve a estar abierta.
ui-remove = Quitar
ui-add = Añadir
ui-labels = Etiquetas
ui-replies-go-to-former = Aquí las respuestas van a { $address }, que ya no es el número de este contacto.
ui-replies-go-to = Aquí las respuestas van a { $address }.
ui-write-to = Escribir a { $who }
ui-waiting-to-send = Pendiente de envío
ui-assistant-draft = Borrador del asistente:
ui-use-draft = Usarlo
ui-hide = Ocultar
ui-due = previsto: { $when }
ui-stop-follow-up = Detener { $name }
ui-messages = Mensajes
ui-translating = Traduciendo…
ui-translation-below = La traducción está debajo del mensaje.
ui-delivery-sending = Enviando
ui-delivery-sent = Enviado
ui-delivery-delivered = Entregado
ui-delivery-read = Leído
ui-delivery-failed = No enviado
ui-delivery-unknown = Quizá no se envió
ui-quoted-text = Texto citado
ui-translation = Traducción
ui-private-note = Nota privada
ui-translate-message = Traducir este mensaje
ui-send-again = Volver a enviar
ui-drew-on = Se basó en:
ui-mail-from = De { $address }
ui-mail-also-to =
    { $count ->
        [one] También para { $addresses }, que no recibirá tu respuesta
       *[other] También para { $addresses }, que no recibirán tu respuesta
    }
ui-no-subject = Sin asunto
ui-automatic-mail = Correo automático
ui-sender-unconfirmed-why = Nada demuestra que este correo venga de la dirección que indica.
ui-sender-unconfirmed = Remitente sin confirmar
ui-show-layout = Ver con su diseño original
ui-mail-layout = El correo con su diseño original
ui-mail-pictures = Aquí se omiten las imágenes. Las que venían con el correo se muestran arriba.
ui-suggestions = Sugerencias
ui-reply = Respuesta
ui-note = Nota
ui-subject = Asunto
ui-write = Escribir
ui-subject-is = Asunto: { $subject }
ui-mention-unknown =
    { $count ->
        [one] La nota se guardó, pero { $mentions } no avisó a nadie. Escribe @ y elige a una persona de la lista.
       *[other] La nota se guardó, pero { $mentions } no avisaron a nadie. Escribe @ y elige a una persona de la lista.
    }
ui-note-placeholder = Solo lo ve tu equipo. Escribe @ para mencionar a alguien.
ui-note-no-files = Las notas no admiten archivos.
ui-reply-by = Plazo para responder: { $when }
ui-add-note = Añadir nota
ui-reply-placeholder = Responde por { $channel } o escribe / para ver los comandos
ui-mail-placeholder = Escribe a { $address }. Ctrl+Intro envía.
ui-reply-too-long = Te pasas por { $excess }: { $channel } admite { $most } caracteres.
ui-no-such-command = El comando /{ $name } no existe. Para enviarlo como texto, empieza con un espacio.
ui-files-to-send = Archivos por enviar
ui-attach = Adjuntar un archivo
ui-attach-with-note = Adjuntar un archivo. { $note }
ui-uploading = Subiendo { $name }…
ui-file-empty = No se puede enviar un archivo vacío.
ui-most-files = Un mensaje admite { $most } archivos.
ui-files-not-added = Sin añadir: { $names }. { $why }
ui-remove-file = Quitar { $name }
ui-ai-summary = Resumen de la IA
ui-close-summary = Cerrar el resumen
ui-reading-thread = Leyendo la conversación…
ui-write-before-translating = Escribe primero tu respuesta y luego tradúcela.
ui-translate-reply = Traducir tu respuesta
ui-into-language = ¿A qué idioma?
ui-translate = Traducir
ui-translated = Traducido.
ui-no-saved-replies = Aún no hay respuestas guardadas. Un administrador puede añadirlas en Ajustes.
ui-saved-replies = Respuestas guardadas
ui-type-reply-name = Escribe el nombre de una respuesta
ui-no-templates = No hay plantillas disponibles. Sirven para WhatsApp una vez pasadas sus 24 horas, y Meta debe aprobarlas antes.
ui-templates = Plantillas
ui-type-template-name = Escribe el nombre de una plantilla
ui-text-for-gap = Texto para { $gap }
ui-to = Para
ui-to-placeholder = Para: nombre, número o correo
ui-contacts = Contactos
ui-add-as-contact = Añadir como contacto
ui-no-contact-fits = Ningún contacto coincide. Pon un número o un correo completo para escribir a alguien nuevo.
ui-open-contact = Abrir el contacto
ui-send-by = Por
ui-template-needed = { $channel } solo deja que un negocio escriba primero con una plantilla aprobada.
ui-none-approved = Aún no hay ninguna aprobada. Crea una en WhatsApp Manager.
ui-template = Plantilla
ui-write-note = Escribir una nota privada
ui-example-note = Devolver la llamada
ui-request-payment = Pedir un pago
ui-example-payment = 45 Revisión
ui-book-appointment = Reservar una cita
ui-example-day = viernes
ui-done-or-reopen = Resolver o reabrir
ui-toggle-label = Añadir o quitar una etiqueta
ui-draft-with-ai = Redactar una respuesta con IA
ui-draft = Redactar
ui-example-draft = ofrece el martes
ui-summarise-with-ai = Resumir con IA
ui-summarise = Resumir
ui-slash-assign = asignar
ui-slash-snooze = posponer
ui-slash-note = nota
ui-slash-pay = cobrar
ui-slash-book = reservar
ui-slash-done = resolver
ui-slash-label = etiqueta
ui-slash-draft = redactar
ui-slash-summarise = resumir
ui-slash-translate = traducir
ui-slash-replies = respuestas
ui-slash-template = plantilla
ui-slash-details = datos
ui-insert-saved-reply = Insertar una respuesta guardada
ui-send-template = Enviar una plantilla de WhatsApp
ui-choose-template = Elegir una plantilla
ui-contact-details = Datos del contacto
ui-new-line = Nueva línea
ui-leave-message-box = Salir del cuadro de mensaje para usar estas teclas
ui-this-list = Esta lista
ui-key-enter = Intro
ui-key-shift-enter = Mayús Intro
ui-key-escape = Esc
ui-use-shortcuts = Usar teclas sueltas como atajos
ui-service-length = { $name } ({ $minutes } min)
ui-anyone = Cualquiera
ui-asking-calendar = Consultando el calendario…
ui-free-times = Horas libres en la semana a partir de ese día:
ui-nothing-free = No hay nada libre esa semana. Prueba con un día posterior.
ui-service = Servicio
ui-with-staff = Con
ui-from-day = Desde
ui-time-zone = Zona horaria
ui-email = Correo
ui-email-for-invitation = Para la invitación del calendario. Algunos calendarios no reservan sin él.
ui-send-confirmation = Enviar una confirmación en esta conversación
ui-book = Reservar
ui-choose-free-time = Elige una de las horas libres.
ui-requested-for = Cita solicitada: { $when }. Aún no está confirmada.
ui-booked-for = Cita reservada: { $when }.
ui-amount = Importe
ui-currency = Moneda
ui-payment-for = Concepto
ui-customer-sees = El cliente lo verá.
ui-send-link = Enviar el enlace en esta conversación
ui-make-link = Crear el enlace
ui-link-made = Enlace de pago creado.
ui-move-to-client = Mover a un cliente
ui-other-threads = Otras conversaciones
ui-other-threads-empty = Ninguna en otros canales.
ui-came-from = Origen
ui-notes = Notas
ui-notes-empty = Apunta aquí lo que el equipo deba saber.
ui-add-contact-note = Añadir una nota sobre el contacto
ui-deals = Oportunidades
ui-deals-empty = Añade una para seguirla en el embudo.
ui-add-deal = Añadir una oportunidad
ui-appointments = Citas
ui-appointments-empty = Reserva una aquí o escribe /reservar.
ui-add-appointment = Añadir una cita
ui-payment-links = Enlaces de pago
ui-payment-links-empty = Crea uno aquí o escribe /cobrar.
ui-add-payment-link = Añadir un enlace de pago
ui-back-to-thread = Volver a la conversación
ui-contact = Contacto
ui-edit-contact = Editar el contacto
ui-edit-note = Editar la nota ({ $when })
ui-edit-appointment = Editar la cita ({ $when })
ui-edit-named = Editar { $name }
ui-save-again = Vuelve a guardar si prefieres tu versión.
ui-delete-sure = ¿Eliminar para siempre?
ui-delete = Eliminar
ui-save = Guardar
ui-someone-changed = Otra persona cambió “{ $label }” a “{ $value }”.
ui-someone-emptied = Otra persona vació “{ $label }”.
ui-with-commas = Con comas para separar.
ui-appointment-pending = Aún sin confirmar
ui-appointment-booked = Reservada
ui-appointment-attended = Asistió
ui-appointment-no-show = No asistió
ui-appointment-cancelled = Cancelada
ui-appointment-confirmed = Confirmada por el cliente
ui-appointment-awaits-deposit = A la espera de la señal
ui-payment-open = Aún sin pagar
ui-payment-paid = Pagado
ui-payment-void = Cancelado
ui-payment-not-owed = No se debe: la cita está cancelada
ui-website-chat = Chat web
ui-website-form = Formulario web
ui-name = Nombre
ui-phone = Teléfono
ui-other-phone = Otro teléfono
ui-other-phones = Otros teléfonos
ui-other-email = Otro correo
ui-other-language = Otro idioma
ui-other-time-zone = Otra zona horaria
ui-other-name = Otro nombre
ui-other-emails = Otras direcciones
ui-other-emails-hint = Más correos, separados por comas.
ui-not-set = Sin definir
ui-tags = Etiquetas
ui-do-not-disturb = No molestar
ui-automatic-emails = Correos automáticos
ui-unsubscribed = Se dio de baja
ui-add-phone-or-email = Añade un teléfono o un correo.
ui-agreed-to = Aceptó: { $text }
ui-about-contact = Sobre este contacto
ui-no-stage = Sin etapa
ui-deal-title = Título
ui-stage = Etapa
ui-service-with = { $service } con { $staff }
ui-tell-customer = Avisar al cliente
ui-move-appointment = Cambiar de hora
ui-status = Estado
ui-cancelled-hint = “Cancelada” libera la hora en el calendario y no se puede deshacer.
ui-note-for-team = Nota para el equipo
ui-needs-ai = No hay ninguna IA conectada. Un administrador puede configurarla en Módulos.
ui-needs-payments = No hay ninguna forma de cobro conectada. Un administrador puede configurarla en Módulos.
ui-needs-calendar = No hay ningún calendario conectado. Un administrador puede configurarlo en Módulos.
